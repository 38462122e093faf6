import { render } from 'preact';
import { App } from '../views/app.js';
import { loadModules } from './engine.js';
import { fetchSite } from './site.js';

fetchSite().then((site) => {
  loadModules(site.stamps?.modules ?? null);
  render(<App firstSite={site} />, document.body);
});

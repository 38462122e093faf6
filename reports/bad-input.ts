export { accept, BadInput, refuse } from '../core/bad-input.js';

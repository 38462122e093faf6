import { Redis } from 'ioredis';

export const KEY_PREFIX = 'interleave';

const WEEK_SECONDS = 7 * 24 * 60 * 60;

/** Lua that shadows `redis`. No command of BullMQ's makes a key that is named after its second argument. */
const prelude = `
local server = redis
local function limitLife(key)
  local isOurs = type(key) == 'string' and string.find(key, '${KEY_PREFIX}:', 1, true) == 1
  if isOurs and server.call('TTL', key) == -1 then server.call('EXPIRE', key, ${WEEK_SECONDS}) end
end
local redis = setmetatable({}, { __index = server })
function redis.call(command, ...)
  local reply = server.call(command, ...)
  local first, second = ...
  limitLife(first)
  limitLife(second)
  return reply
end
`;

/**
 * A client whose scripts give each key that they make a week to live. BullMQ writes through scripts and sets
 * no expiry: it drops old jobs only when a later one ends. An EXPIRE sent after the script would be lost
 * with a process that is killed in between.
 */
export class ExpiringRedis extends Redis {
  override defineCommand(name: string, definition: Parameters<Redis['defineCommand']>[1]): void {
    super.defineCommand(name, { ...definition, lua: prelude + definition.lua });
  }
}

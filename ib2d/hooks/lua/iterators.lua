-- Lua's own order of keys differs from one process to the next. These go by value.
local raw_next, sort, error, type, raw_ipairs = next, ..., error, type, ipairs
local ranks = {number = 1, string = 2, boolean = 3}

local function precedes(a, b)
  local kind, other = ranks[type(a)], ranks[type(b)]
  if not (kind and other) then
    error("a table whose keys are tables or functions has no order that repeats", 0)
  end
  if kind ~= other then return kind < other end
  if kind == ranks.boolean then return b and not a end
  return a < b
end

local function next_entry(column, i)
  if i < #column then return i + 1, column[i + 1] end
end

function ipairs(list)
  if type(list) == "userdata" then return next_entry, list, 0 end
  return raw_ipairs(list)
end

function next(entries, key)
  local least
  for other in raw_next, entries do
    if (key == nil or precedes(key, other)) and (least == nil or precedes(other, least)) then
      least = other
    end
  end
  if least == nil then return nil end
  return least, entries[least]
end

function pairs(entries)
  if type(entries) == "userdata" then return next_entry, entries, 0 end
  local keys, count, k = {}, 0, 0
  for key in raw_next, entries do
    count = count + 1
    keys[count] = key
  end
  sort(keys, precedes)
  return function()
    repeat k = k + 1 until k > count or entries[keys[k]] ~= nil
    if k <= count then return keys[k], entries[keys[k]] end
  end
end

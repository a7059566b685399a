-- Forward auth for HAProxy 2.6 and later. `foyer sites proxy-config --for haproxy` prints the rules that use it.

local TIMEOUT_SECONDS = 30

-- They describe the visitor's connection or body, or the script writes them itself.
local NOT_SENT_TO_HUB = {
  ["connection"] = true, ["content-length"] = true, ["expect"] = true, ["transfer-encoding"] = true,
  ["upgrade"] = true, ["x-forwarded-method"] = true, ["x-forwarded-uri"] = true,
}
local NOT_SENT_TO_VISITOR = { ["connection"] = true, ["content-length"] = true, ["keep-alive"] = true }

local function each_header(block)
  return block:gmatch("([^:\r\n]+): *([^\r\n]*)")
end

local function question(txn)
  local lines = {
    -- With HTTP/1.0 the answer is not chunked, and ends with the connection.
    "GET /api/verify/redirect/cors HTTP/1.0",
    "x-forwarded-method: " .. txn.sf:method(),
    "x-forwarded-uri: " .. txn.sf:pathq(),
  }
  for name, value in each_header(txn.sf:req_hdrs()) do
    if not NOT_SENT_TO_HUB[name:lower()] then lines[#lines + 1] = name .. ": " .. value end
  end
  return table.concat(lines, "\r\n") .. "\r\n\r\n"
end

local function ask(backend, request)
  for _, server in pairs(core.backends[backend].servers) do
    local socket = core.tcp()
    socket:settimeout(TIMEOUT_SECONDS)
    local answer = socket:connect(server:get_addr()) and socket:send(request) and socket:receive("*a")
    socket:close()
    if answer and answer ~= "" then return answer end
  end
  return ""
end

-- Sets txn.foyer_passed and the Remote-* headers, or gives the visitor the hub's refusal.
core.register_action("foyer-check", { "http-req" }, function(txn, backend)
  local status, head, body = ask(backend, question(txn)):match("^HTTP/1%.%d (%d+)[^\r\n]*(.-)\r\n\r\n(.*)$")
  if not status then return end

  if status == "200" then
    for name, value in each_header(head) do
      if name:lower():find("^remote%-") and value ~= "" then txn.http:req_set_header(name, value) end
    end
    txn:set_var("txn.foyer_passed", true)
    return
  end

  local reply = txn:reply({ status = tonumber(status), body = txn.sf:method() ~= "HEAD" and body or nil })
  for name, value in each_header(head) do
    if not NOT_SENT_TO_VISITOR[name:lower()] then reply:add_header(name, value) end
  end
  txn:done(reply)
end, 1)

core.register_action("foyer-hide-cookie", { "http-req" }, function(txn, hidden)
  local kept = {}
  for name, value in each_header(txn.sf:req_hdrs()) do
    if name:lower() == "cookie" then
      for pair in value:gmatch("[^; ][^;]*") do
        if pair:match("^[^=%s]*") ~= hidden then kept[#kept + 1] = pair end
      end
    end
  end
  txn.http:req_del_header("cookie")
  if #kept > 0 then txn.http:req_add_header("cookie", table.concat(kept, "; ")) end
end, 1)

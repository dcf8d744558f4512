local body = os.getenv("BODY")
if body ~= "" then
  wrk.method = "POST"
  wrk.body = body
end

-- wrk counts statuses from 400 up. Reading each reply to count 3xx too would slow the fastest servers most,
-- so each request is instead sent once beforehand, and must get a 2xx.
function done(summary)
  local errors = summary.errors
  local failures = errors.connect + errors.read + errors.write + errors.status + errors.timeout
  print(string.format('{"requests":%d,"microseconds":%d,"failures":%d}', summary.requests, summary.duration, failures))
end

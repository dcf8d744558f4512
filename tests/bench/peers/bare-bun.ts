// The limit: no routing and no checks, and a reply of the size that getCurrent sends.
const user = JSON.parse(process.env.REPLY ?? "{}");
Bun.serve({ hostname: "127.0.0.1", port: Number(process.argv[2]), fetch: () => Response.json(user) });

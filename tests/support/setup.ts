import { afterAll, setDefaultTimeout } from "bun:test";
import { cleanUp } from "./binary.ts";

// Generous, because tests compile the binary and start browsers on shared machines. No test asserts on time.
setDefaultTimeout(120_000);
afterAll(cleanUp);

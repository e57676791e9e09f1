// Prints what the checks return. Node must then exit by itself.
import * as asianmc from "asianmc";
import { use } from "./checks.mjs";

console.log(JSON.stringify(await use(asianmc, JSON.parse(process.argv[2]))));

// Prints the licences of all that the program for a Rust target holds.

import * as path from "node:path";
import { hostTarget, linkedCrates, notices } from "./notices";

const checkout = path.resolve(__dirname, "../../..");
const target = process.argv[2] ?? hostTarget();
process.stdout.write(notices(linkedCrates(checkout, target), target));

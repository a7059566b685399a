import { appleSetUp } from "./apple/set-up";
import { googleSetUp } from "./google/set-up";
import type { SetUp } from "./set-up";

/** The providers that `foyer init` asks about. Piped answers depend on their number and order. */
export const SET_UPS: SetUp[] = [googleSetUp, appleSetUp];

import { expect, it } from "vitest";
import { readDate } from "./dates";

it.each([
  ["2016-06-03 04:37:00", "2016-06-03T04:37:00Z"],
  ["2016-06-03T04:37:00.250Z", "2016-06-03T04:37:00.250Z"],
  ["2016-06-03T04:37:00-00:30", "2016-06-03T05:07:00Z"],
  ["2016-06-03 04:37:00.123456+02", "2016-06-03T02:37:00.123Z"],
  ["2016-06-03 04:37:00 UTC", "2016-06-03T04:37:00Z"],
  ["2016/6/3", "2016-06-03"],
  ["20160603", "2016-06-03"],
  ["03.06.16 4:37", "2016-06-03T04:37:00Z"],
  ["3. März 2016, 04:37 Uhr", "2016-03-03T04:37:00Z"],
  ["3-Jun-16", "2016-06-03"],
  ["June 3rd, 2016 at 12:05\u202fAM", "2016-06-03T00:05:00Z"],
  ["Fri, 03 Jun 2016 04:37:00 +0200", "2016-06-03T02:37:00Z"],
  ["06/06/2016 12:30 pm", "2016-06-06T12:30:00Z"],
  ["1464928620", "2016-06-03T04:37:00Z"],
  ["1464928620000", "2016-06-03T04:37:00Z"],
  ["42524,19236111", "2016-06-03T04:37:00Z"],
])("reads %s", (written, expected) => {
  expect(readDate(written)).toEqual({ dmy: Date.parse(expected), mdy: Date.parse(expected) });
});

it("gives both readings of a date with slashes, where both exist", () => {
  expect(readDate("01/02/2024")).toEqual({ dmy: Date.parse("2024-02-01"), mdy: Date.parse("2024-01-02") });
  expect(readDate("13/02/2024")).toEqual({ dmy: Date.parse("2024-02-13"), mdy: undefined });
});

it.each([
  "yesterday",
  "2023-02-29",
  "2016-13-01",
  "2016-06-03 25:00",
  "2016-06-03 04:37 EST",
  "2016",
  "3 Foo 2016",
  "########",
])("takes %s for no date", (written) => {
  expect(readDate(written)).toEqual({ dmy: undefined, mdy: undefined });
});

// @ts-check

/**
 * The local date and time, as in `2027-01-02 10:15 +01:00`.
 * @returns {string}
 */
export function date() {
  const now = new Date();
  const minutesAhead = -now.getTimezoneOffset();
  const local = new Date(now.getTime() + 60_000 * minutesAhead).toISOString();
  const offset = new Date(60_000 * Math.abs(minutesAhead)).toISOString().slice(11, 16);
  return `${local.slice(0, 10)} ${local.slice(11, 16)} ${minutesAhead < 0 ? "-" : "+"}${offset}`;
}

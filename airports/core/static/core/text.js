// Text that several screens write in the same way.

/** Put values into a translated message, by name. @param {string} message @param {object} values */
export const fill = (message, values) => interpolate(message, values, true);

/** Join the parts that are not empty. */
export const joined = (...parts) => parts.filter(Boolean).join(" · ");

export const minutesText = (minutes) => fill(gettext("%(minutes)s min"), { minutes });

/** Return a formatter of times such as 14:05. @param {string} [timeZone] */
export const clockFormat = (timeZone) =>
  new Intl.DateTimeFormat(document.documentElement.lang, { timeZone, hour: "2-digit", minute: "2-digit", hourCycle: "h23" });

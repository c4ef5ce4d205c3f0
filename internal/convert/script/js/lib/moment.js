// moment: the present, shifted and formatted.

const months = "January February March April May June July August September October November December".split(" ");
const days = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
const milliseconds = {ms: 1, s: 1e3, m: 6e4, h: 36e5, d: 864e5, w: 6048e5};
const pad = (number, width = 2) => String(number).padStart(width, "0");

function unitOf(name) {
  if (name === "M" || /^months?$/i.test(name)) return "M";
  return /^(ms|milli)/i.test(name) ? "ms" : name[0].toLowerCase();
}

class Moment {
  constructor(time, offset = 0, isUTC = false) {
    Object.assign(this, {time, offset, isUTC});
  }
  clone() { return new Moment(this.time, this.offset, this.isUTC); }
  utc() { return this.utcOffset(0); }
  local() { return Object.assign(this, {offset: 0, isUTC: false}); }
  locale() { return this; }
  tz(zone) { return /^(Etc\/)?(UTC|GMT)$/.test(zone) ? this.utc() : host.refuse("unsupported", `the time zone ${zone}`); }
  utcOffset(offset) {
    if (offset === undefined) return this.offset;
    if (typeof offset === "string") {
      const [, sign, hours, minutes] = /([+-])(\d\d):?(\d\d)?/.exec(offset);
      offset = Number(sign + 1) * (hours * 60 + Number(minutes ?? 0));
    } else if (Math.abs(offset) < 16) {
      offset *= 60;
    }
    return Object.assign(this, {offset, isUTC: true});
  }
  add(amount, name = "ms") {
    if (typeof amount === "object") return Object.entries(amount).reduce((sum, [unit, n]) => sum.add(n, unit), this);
    if (isNaN(amount)) return this.add(name, amount);
    const unit = unitOf(name);
    const date = new Date(this.time);
    if (unit in milliseconds) this.time += amount * milliseconds[unit];
    else this.time = date.setUTCMonth(date.getUTCMonth() + amount * (unit === "y" ? 12 : 1));
    return this;
  }
  subtract(amount, name) { return this.add(-amount, name); }
  startOf(name) {
    const size = milliseconds[unitOf(name)] ?? host.refuse("unsupported", `startOf('${name}')`);
    this.time -= (this.time + this.offset * 6e4) % size;
    return this;
  }
  diff(other, name = "ms") { return Math.trunc((this - moment(other)) / milliseconds[unitOf(name)]); }
  isValid() { return !isNaN(this.time); }
  isBefore(other) { return this < moment(other); }
  isAfter(other) { return this > moment(other); }
  valueOf() { return this.time; }
  unix() { return Math.floor(this.time / 1000); }
  toDate() { return new Date(this.time); }
  toISOString(keepOffset) { return keepOffset ? this.format("YYYY-MM-DDTHH:mm:ss.SSSZ") : this.toDate().toISOString(); }
  toJSON() { return this.toISOString(); }
  toString() { return this.format("ddd MMM DD YYYY HH:mm:ss [GMT]ZZ"); }
  format(pattern = this.isUTC && this.offset === 0 ? "YYYY-MM-DDTHH:mm:ss[Z]" : "YYYY-MM-DDTHH:mm:ssZ") {
    const at = new Date(this.time + this.offset * 6e4);
    const zone = [(this.offset < 0 ? "-" : "+") + pad(Math.floor(Math.abs(this.offset) / 60)), pad(Math.abs(this.offset) % 60)];
    const numbers = {
      M: at.getUTCMonth() + 1, D: at.getUTCDate(), H: at.getUTCHours(), h: at.getUTCHours() % 12 || 12,
      m: at.getUTCMinutes(), s: at.getUTCSeconds(),
    };
    const texts = {
      YYYY: at.getUTCFullYear(), yyyy: at.getUTCFullYear(), YY: pad(at.getUTCFullYear() % 100),
      MMMM: months[at.getUTCMonth()], MMM: months[at.getUTCMonth()].slice(0, 3),
      dddd: days[at.getUTCDay()], ddd: days[at.getUTCDay()].slice(0, 3),
      A: at.getUTCHours() < 12 ? "AM" : "PM", a: at.getUTCHours() < 12 ? "am" : "pm",
      ZZ: zone.join(""), Z: zone.join(":"), z: this.isUTC ? "UTC" : "", X: this.unix(), x: this.time,
    };
    return pattern.replace(/\[([^\]]*)\]|YYYY|yyyy|YY|M{1,4}|DD?|dddd?|HH?|hh?|mm?|ss?|S+|ZZ?|[AaXxz]/g, (token, quoted) => {
      if (token[0] === "S") return pad(at.getUTCMilliseconds(), 3).padEnd(token.length, "0").slice(0, token.length);
      return quoted ?? texts[token] ?? pad(numbers[token[0]], token.length);
    });
  }
}

function moment(value) {
  if (value instanceof Moment) return value.clone();
  return new Moment(value === undefined ? Date.now() : new Date(value).getTime());
}

return Object.assign(moment, {
  utc: value => moment(value).utc(),
  unix: seconds => moment(seconds * 1000),
  now: () => Date.now(),
  locale: () => {},
});

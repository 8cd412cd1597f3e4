// Exact numbers on big integers: rationals, and sums of square roots for the values of a point cloud.
// `toFloat` only places things in a drawing, or gives a decimal that is marked as rounded.

// An error in what the student wrote. Its message is shown as it is.
class Complaint extends Error {}

function require(condition, complaint) {
  if (!condition) throw new Complaint(complaint);
}

const abs = (n) => (n < 0n ? -n : n);
const signOf = (n) => Number(n > 0n) - Number(n < 0n);

function gcd(a, b) {
  while (b !== 0n) [a, b] = [b, a % b];
  return abs(a);
}

// The largest integer whose square is at most n, by Newton's method from above.
function floorRoot(n) {
  if (n < 2n) return n;
  let root = 1n << BigInt(2 * n.toString(16).length);
  while (root * root > n) root = (root + n / root) / 2n;
  return root;
}

class Ratio {
  constructor(top, bottom = 1n) {
    const divisor = gcd(top, bottom) * BigInt(signOf(bottom));
    [this.top, this.bottom] = [top / divisor, bottom / divisor];
  }

  static parse(word) {
    const fraction = word.match(/^([-+]?\d+) *\/ *(\d+)$/);
    if (fraction) {
      require(BigInt(fraction[2]) !== 0n, `${word} divides by zero`);
      return new Ratio(BigInt(fraction[1]), BigInt(fraction[2]));
    }
    const decimal = word.match(/^([-+]?)(?=\.?\d)(\d*)\.?(\d*)(?:[eE]([-+]?\d{1,3}))?$/);
    require(decimal, `“${word}” is not a number such as 7, 0.5 or 1/3`);
    const [, sign, whole, digits, exponent] = decimal;
    const [top, power] = [BigInt(sign + whole + digits), Number(exponent ?? 0) - digits.length];
    return power < 0 ? new Ratio(top, 10n ** BigInt(-power)) : new Ratio(top * 10n ** BigInt(power));
  }

  plus(other) {
    return new Ratio(this.top * other.bottom + other.top * this.bottom, this.bottom * other.bottom);
  }

  times(other) {
    return new Ratio(this.top * other.top, this.bottom * other.bottom);
  }

  over(other) {
    return new Ratio(this.top * other.bottom, this.bottom * other.top);
  }

  get sign() {
    return signOf(this.top);
  }

  get size() {
    return new Ratio(abs(this.top), this.bottom);
  }

  toFloat() {
    const shift = 64 + 4 * (this.bottom.toString(16).length - abs(this.top).toString(16).length);
    return Number((this.top << BigInt(shift)) / this.bottom) / 2 ** shift;
  }

  toString() {
    return this.bottom === 1n ? `${this.top}` : `${this.top}/${this.bottom}`;
  }

  // A decimal if one of up to 20 places spells it, and else a fraction.
  toDecimal() {
    if (this.bottom === 1n || 10n ** 20n % this.bottom !== 0n) return this.toString();
    const digits = `${(abs(this.top) * 10n ** 20n) / this.bottom}`.padStart(21, "0");
    return `${this.sign < 0 ? "-" : ""}${digits.slice(0, -20)}.${digits.slice(-20).replace(/0+$/, "")}`;
  }
}

const [ZERO, ONE, MINUS_ONE, HALF] = [[0n], [1n], [-1n], [1n, 2n]].map((parts) => new Ratio(...parts));

// A sum of terms factor·√square. No two squares have a rational ratio of roots, so the roots are independent
// over the rationals, and the sum is 0 only if it has no term. The rational part has the square 1.
class Value {
  constructor(terms) {
    const merged = [{ factor: ZERO, square: 1n }];
    for (const { factor, square } of terms) {
      const like = merged.find((term) => floorRoot(term.square * square) ** 2n === term.square * square);
      if (like) like.factor = like.factor.plus(factor.times(new Ratio(floorRoot(like.square * square), like.square)));
      else merged.push({ factor, square });
    }
    this.terms = merged.filter((term) => term.factor.sign !== 0);
  }

  static of(ratio) {
    return new Value([{ factor: ratio, square: 1n }]);
  }

  static parse(text) {
    if (!text.includes("sqrt")) return Value.of(Ratio.parse(text));
    const pattern = / *(^|[-+]) *(?:sqrt\(([^()]+)\)|(\d+(?:\/\d+)?))/gy;
    const matches = [...text.matchAll(pattern)];
    const isWhole = matches.map((match) => match[0]).join("") === text;
    require(isWhole && matches.length <= 8, `“${text}” is not a number such as sqrt(2) or 1 + sqrt(1/3)`);
    return new Value(
      matches.map(([, sign, root, plain]) => {
        const [factor, number] = [sign === "-" ? MINUS_ONE : ONE, Ratio.parse((root ?? plain).trim())];
        if (plain) return { factor: factor.times(number), square: 1n };
        require(number.sign >= 0, `“${text}” has the root of a negative number`);
        return { factor: factor.over(new Ratio(number.bottom)), square: number.top * number.bottom };
      }),
    );
  }

  plus(other) {
    return new Value([...this.terms, ...other.terms]);
  }

  times(ratio) {
    return new Value(this.terms.map(({ factor, square }) => ({ factor: factor.times(ratio), square })));
  }

  minus(other) {
    return this.plus(other.times(MINUS_ONE));
  }

  // An integer that differs from this value times 2^bits by less than the number of terms.
  scaled(bits) {
    const part = ({ factor, square }) => floorRoot(((factor.top ** 2n * square) << (2n * bits)) / factor.bottom ** 2n);
    return this.terms.reduce((sum, term) => sum + BigInt(term.factor.sign) * part(term), 0n);
  }

  get sign() {
    if (this.terms.length === 0) return 0;
    for (let bits = 32n; ; bits *= 2n) {
      const near = this.scaled(bits);
      if (abs(near) >= this.terms.length) return signOf(near);
    }
  }

  get size() {
    return this.sign < 0 ? this.times(MINUS_ONE) : this;
  }

  // Negative, zero or positive. Most pairs are told apart by integers that each value keeps.
  static compare(a, b) {
    const gap = (a.near ??= a.scaled(32n)) - (b.near ??= b.scaled(32n));
    if (abs(gap) > a.terms.length + b.terms.length) return signOf(gap);
    return a === b ? 0 : a.minus(b).sign;
  }

  toFloat() {
    const size = ({ factor, square }) => Math.sqrt(factor.times(factor).times(new Ratio(square)).toFloat());
    const part = (term) => (term.square === 1n ? term.factor.toFloat() : term.factor.sign * size(term));
    return this.terms.reduce((sum, term) => sum + part(term), 0);
  }

  toString() {
    if (this.terms.every((term) => term.square === 1n)) return (this.terms[0]?.factor ?? ZERO).toDecimal();
    const spelt = ({ factor, square }) => (square === 1n ? factor.size : `sqrt(${factor.times(factor).times(new Ratio(square))})`);
    return this.terms.map((term) => `${term.factor.sign < 0 ? "-" : "+"}${spelt(term)}`).join("").replace(/^\+/, "");
  }
}

const largest = (values) => values.reduce((a, b) => (Value.compare(a, b) < 0 ? b : a));

// For a label: exact if that is short, and else rounded and marked so. `null` is the end of an endless bar.
function brief(number, most = 9) {
  if (number === null) return "∞";
  const text = String(number);
  const isShort = text.length <= most && !text.includes("sqrt");
  return (isShort ? text : `≈${Number(number.toFloat().toPrecision(4))}`).replace("-", "−");
}

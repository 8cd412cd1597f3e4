// The exercises of docs/learn/tutorial.md. Each `judge` computes its verdict, and gives [is it right, why].

const PAIR = {
  text: "1 : 0\n2 : 0\n3 : 0\n4 : 0\n1 2 : 1\n1 3 : 1\n2 3 : 1\n1 4 : 2\n3 4 : 2\n1 3 4 : 3\n1 2 3 : 9\n",
  places: [["[1]", [0, 3]], ["[3]", [0, -3]], ["[2]", [-5, 0]], ["[4]", [5, 0]]],
};
const EDGE = { text: "a : 0\nb : 1\na b : 5\n", places: [["[a]", [0, 0]], ["[b]", [1, 0]]] };
const BOOK = SCENE.examples.find(({ title }) => title === "book");

function spanInWords({ boundary, span }) {
  if (boundary.size) return "That chain is not a cycle.";
  return span ? `That cycle has the span ${spanOf(span)}.` : "That cycle is never harmonic.";
}

const EXERCISES = [
  {
    start: PAIR,
    degree: 1,
    question: "Find a cycle with the span [2, 3) that uses the edge [1 2]. Click its edges, or type it below.",
    hint: "the chain above, or type one",
    judge(filtration, answer, chainText) {
      const chain = readChain(filtration, answer || chainText);
      require(chain.size > 0, "build a chain first");
      const facts = examined(filtration.cells, chain);
      if (!chain.has(filtration.placeOf.get("[1 2]"))) return [false, "That chain does not use the edge [1 2]."];
      return [Boolean(facts.span) && `${facts.span.from} ${facts.span.to}` === "2 3", spanInWords(facts)];
    },
  },
  {
    start: EDGE,
    degree: 0,
    hidesBars: true,
    question: "What is the harmonic barcode in degree 0? A 0-cycle is harmonic when it is constant on each component.",
    hint: "bars such as [2, 7) [3, inf)",
    judge({ cells }, answer) {
      const pattern = /[[(]([^,]+),([^\])]+)[\])]/g;
      require(answer && /^[\s,;]*$/.test(answer.replace(pattern, "")), "write bars such as [2, 7) [3, inf)");
      const end = (word) => (/^(inf|∞)$/.test(word.trim()) ? null : Value.parse(word.trim()));
      const given = [...answer.matchAll(pattern)].map(([, from, to]) => `${end(from)} ${end(to)}`).sort().join();
      const [harmonic, ordinary] = [harmonicPairs, ordinaryPairs].map((pairs) =>
        barsOf(cells, pairs(cells, 0)).map(({ from, to }) => `${from} ${to}`).sort().join());
      if (given === harmonic) return [true, "The older vertex is the one whose bar ends."];
      return [false, given === ordinary ? "Those are the ordinary bars. When is [a] + [b] born, and when does it die?" : "Try the chains [a], [b] and [a] + [b]."];
    },
  },
  {
    start: BOOK,
    degree: 1,
    question: "For which k is k ∂[1 2 3] + ∂[1 3 4] + ∂[1 3 5] + ∂[1 3 6] harmonic until the last triangle enters, at 19?",
    hint: "a number k",
    judge(filtration, answer) {
      const chain = readChain(filtration, `${Ratio.parse(answer)} ∂[1 2 3] + ∂[1 3 4] + ∂[1 3 5] + ∂[1 3 6]`);
      const facts = examined(filtration.cells, chain);
      return [String(facts.span?.to) === "19", spanInWords(facts)];
    },
  },
  {
    start: BOOK,
    degree: 1,
    question: "Is the longest harmonic bar of degree 1 never longer than the longest ordinary one? Change the values, search for a counterexample, and then decide.",
    hint: "never, or sometimes",
    judge(_, answer) {
      require(/^(never|sometimes|yes|no)$/i.test(answer), "answer “never” or “sometimes”");
      const reason = "Cycles that stay harmonic from s to t stay independent in homology, so some ordinary bar contains each harmonic one.";
      return /^(never|yes)$/i.test(answer) ? [true, reason] : [false, "Can a harmonic cycle other than 0 be a boundary?"];
    },
  },
];

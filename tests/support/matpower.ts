/** A triangle of equal reactances, with $10 at bus 1, $30 at bus 2 and 150 MW of load at bus 3. */
export const TRIANGLE = `function mpc = triangle
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
  1 3 0 0 0 0 1 1 0 230 1 1.1 0.9;
  2 2 0 0 0 0 1 1 0 230 1 1.1 0.9;
  3 1 150 0 0 0 2 1 0 230 1 1.1 0.9;
];
mpc.gen = [
  1 0 0 0 0 1 100 1 200 0;
  2 0 0 0 0 1 100 1 200 0;
];
mpc.branch = [
  1 2 0.01 0.1 0 0 0 0 0 0 1;
  1 3 0.01 0.1 0 80 0 160 0 0 1;
  2 3 0.01 0.1 0 0 0 0 0 0 1;
];
mpc.gencost = [
  2 0 0 2 10 0;
  2 0 0 2 30 0;
];
`;

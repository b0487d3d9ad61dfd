// The example: an invented department, with its sales and the next morning's counts.

import { file, get } from "../api.js";
import { addDays } from "../days.js";
import { takeSupply } from "../order/round.js";
import { emptyShop } from "./format.js";
import { read } from "./mapping.js";
import { lastDay, merged } from "./sales.js";
import { replaceShop, shop } from "./shop.js";

export async function openExample(name) {
  const before = shop.goods.problem;
  const table = async (kind) => read("read", { table: kind, file: await file(`import/template?table=${kind}&example=true`) });
  const [problem, history, { counts }] = await Promise.all([get(`examples/${name}`), table("history"), table("counts")]);
  // On a slow line, the user may have given up and begun with a list of their own.
  if (shop.goods.problem !== before) return;
  const { goods, round } = emptyShop();
  const { sales } = merged(null, history);
  goods.problem = { ...problem, items: problem.items.map(({ stock, on_order, ...item }) => item) };
  // The plan is then the one that the API gives for this example.
  goods.plan_from_sales = false;
  round.date = addDays(lastDay(sales), 1);
  takeSupply(counts, round);
  await replaceShop("example", { goods, sales, round });
}

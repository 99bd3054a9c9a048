// The script of the HTML report.

import { drawCharts } from "./charts/draw";
import type { Chart } from "./charts/types";

const [holder, figures] = [document.getElementById("charts"), document.getElementById("figures")];
if (holder && figures) drawCharts(holder, JSON.parse(figures.textContent) as Chart[]);

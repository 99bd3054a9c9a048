/** Light enough for dark text. Items and jobs take them in turn. */
const PALETTE = ["#9ec5e4", "#f3c585", "#a5d6b4", "#d0b5e0", "#8fd3d0", "#e6dc8f", "#e8b4c8", "#b4bdee", "#c6dc9a", "#dcc0a6"];

export const colourOf = (n: number) => PALETTE[n % PALETTE.length] as string;

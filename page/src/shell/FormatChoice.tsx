import { useState } from "preact/hooks";
import { Button, Choice } from "../ui/controls";
import { Dialog } from "../ui/Dialog";
import { browserLocale, chooseLocale, chosenLocale } from "./format";
import { mayDiscard } from "./router";

const LOCALES = ["en-GB", "en-US", "en-IN", "de-DE", "de-CH", "fr-FR", "es-ES", "it-IT", "nl-NL", "pl-PL", "pt-BR", "sv-SE", "ja-JP"];
const sample = (tag: string) => `${(1234567.5).toLocaleString(tag)} and ${new Date(2027, 2, 16).toLocaleDateString(tag)}`;

export function FormatChoice() {
  const [choice, setChoice] = useState<string | null>(null);
  const names = new Intl.DisplayNames("en", { type: "language", languageDisplay: "standard" });
  const options = LOCALES.map((tag) => [tag, `${names.of(tag)}: ${sample(tag)}`] as const);
  return (
    <>
      <button type="button" class="link" onClick={() => setChoice(chosenLocale ?? "")}>Formats</button>
      {choice !== null && (
        <Dialog title="Numbers and dates" onClose={() => setChoice(null)}>
          <p class="quiet">This is how they are shown, typed, copied and pasted in this browser.</p>
          <Choice label="Format" value={choice} onChange={setChoice} options={[["", `The browser's: ${sample(browserLocale)}`], ...options]} />
          <div class="row">
            <Button class="primary" onClick={() => mayDiscard("Change the format") && chooseLocale(choice)}>Use this format</Button>
            <Button onClick={() => setChoice(null)}>Cancel</Button>
          </div>
        </Dialog>
      )}
    </>
  );
}

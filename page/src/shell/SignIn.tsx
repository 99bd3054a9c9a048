import { signIn, signingIn } from "../api/key";
import { Dialog } from "../ui/Dialog";
import { useShared } from "./shared";

/** It lies over the view, so that a key that is revoked in the middle of the day costs no unsaved work. */
export function SignIn() {
  const reason = useShared(signingIn);
  function submit(event: SubmitEvent) {
    event.preventDefault();
    signIn((new FormData(event.target as HTMLFormElement).get("key") as string).trim());
  }
  return (
    reason && (
      <Dialog title="Sign in">
        <p class="quiet">This service needs an API key. Whoever runs it can make one for you. It is kept until you close this tab.</p>
        {reason === "refused" && <p class="notice bad" role="alert">That key is unknown or revoked.</p>}
        <form class="row" onSubmit={submit}>
          <label>API key<input name="key" type="password" required size={28} pattern="\s*[!-~]+\s*" autocomplete="off" /></label>
          <button class="primary">Sign in</button>
        </form>
      </Dialog>
    )
  );
}

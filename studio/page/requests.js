// Talks to the studio's server.

/** Answers with JSON or a Blob. A failure of any kind comes back as `{ error }`. */
export async function ask(route, body) {
  const post = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  try {
    const response = await fetch(`/api/${route}`, body && post);
    const isJson = response.headers.get("Content-Type")?.includes("json");
    const answer = await (isJson ? response.json() : response.blob());
    return response.ok || answer.error ? answer : { error: { message: `The studio could not do that (status ${response.status}).`, key: "" } };
  } catch {
    return { error: { message: "The studio has stopped. Save your design, then start it again.", key: "" } };
  }
}

/** Runs `work` one call at a time. Calls made meanwhile become a single later one. */
export function coalesced(work) {
  let running;
  let wanted = false;
  const run = async () => {
    try {
      while (wanted) {
        wanted = false;
        await work();
      }
    } finally {
      running = undefined;
    }
  };
  return () => {
    wanted = true;
    return (running ??= run());
  };
}

export function base64(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(",")[1] ?? "");
    reader.onerror = reject;
    reader.readAsDataURL(file);
  });
}

export function download(blob, name) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

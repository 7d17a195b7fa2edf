// Files in and out.

export function download(name: string, content: string | Blob) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export async function downloadPng(name: string, svg: string) {
  // Sharp on a slide, but within the largest canvas that a phone allows.
  const [SCALE, MOST_PIXELS] = [3, 16e6];
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  await image.decode();
  const scale = Math.min(SCALE, Math.sqrt(MOST_PIXELS / (image.width * image.height)));
  const canvas = document.createElement("canvas");
  [canvas.width, canvas.height] = [image.width * scale, image.height * scale];
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  const pixels = await new Promise<Blob | null>((done) => canvas.toBlob(done));
  if (!pixels) throw new Error("the figure is too large");
  download(name, pixels);
}

export function chooseFile(take: (files: File[]) => void) {
  const input = Object.assign(document.createElement("input"), { type: "file" });
  input.onchange = () => take([...(input.files ?? [])]);
  input.click();
}

export function takeDrops(take: (files: File[]) => void) {
  const hasFiles = (event: DragEvent) => event.dataTransfer?.types.includes("Files");
  addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault());
  // Before the editor sees it, which would paste the file into its text.
  addEventListener(
    "drop",
    (event) => {
      if (!hasFiles(event)) return;
      event.preventDefault();
      event.stopPropagation();
      take([...(event.dataTransfer?.files ?? [])]);
    },
    true,
  );
}

/** A folder looks like a file until it is read. */
export async function isReadable(file: File): Promise<boolean> {
  try {
    await file.slice(0, 1).arrayBuffer();
    return true;
  } catch {
    return false;
  }
}

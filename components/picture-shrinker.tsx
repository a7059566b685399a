"use client";

import type { FormEvent, ReactNode } from "react";

const SIDE = 256;

async function shrink(file: File): Promise<File | undefined> {
  const image = await createImageBitmap(file);
  const canvas = new OffscreenCanvas(SIDE, SIDE);
  const context = canvas.getContext("2d");
  if (!context) return undefined;
  const side = Math.min(image.width, image.height);
  context.fillStyle = "#fff";
  context.fillRect(0, 0, SIDE, SIDE);
  context.drawImage(image, (image.width - side) / 2, (image.height - side) / 2, side, side, 0, 0, SIDE, SIDE);
  return new File([await canvas.convertToBlob({ type: "image/jpeg", quality: 0.8 })], "picture.jpg");
}

async function shrinkAndSend(form: HTMLFormElement): Promise<void> {
  const input = form.querySelector<HTMLInputElement>("input[type=file]");
  const [file] = input?.files ?? [];
  // What the browser cannot read is sent as it is, and the hub says what is wrong with it.
  const small = file && (await shrink(file).catch(() => undefined));
  if (input && small) {
    const replacement = new DataTransfer();
    replacement.items.add(small);
    input.files = replacement.files;
  }
  form.submit();
}

/** Makes the photo in the form inside it fit the hub's body limit, and drops its metadata on the way. */
export function PictureShrinker({ children }: { children: ReactNode }): ReactNode {
  function onSubmit(event: FormEvent): void {
    event.preventDefault();
    if (event.target instanceof HTMLFormElement) void shrinkAndSend(event.target);
  }
  return <div onSubmit={onSubmit}>{children}</div>;
}

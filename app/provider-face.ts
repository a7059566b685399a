import type { CSSProperties } from "react";
import type { Face } from "@/components/providers/provider-link";
import type { Provider } from "@/lib/domain/providers/provider";
import type { Page } from "./current-page";

/** A provider's button as the views take it. foyer.css reads these variables. */
export function faceOf({ t }: Page, { id, name, button }: Provider): Face {
  const { wording, fill, stroke, text, font, mark } = button;
  const colours = Object.entries({ fill, stroke, text }).flatMap(([part, [light, dark]]) => [
    [`--light-${part}`, light],
    [`--dark-${part}`, dark],
  ]);
  return {
    id,
    label: t(`providers.${wording}`, { provider: name }),
    style: { ...(Object.fromEntries(colours) as CSSProperties), font, gap: mark?.gap },
    mark: mark && {
      src: `/brand/${mark.file}`,
      width: mark.width,
      height: mark.height,
      className: mark.isBlack ? "black" : undefined,
    },
  };
}

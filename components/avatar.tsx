import type { ReactNode } from "react";

export function Avatar({ url, name }: { url: string | null; name: string }): ReactNode {
  if (url)
    return <img className="avatar" src={url} alt="" width={56} height={56} referrerPolicy="no-referrer" />;
  return (
    <span className="avatar" aria-hidden>
      {Array.from(name)[0]?.toUpperCase()}
    </span>
  );
}

import type { JSX } from "preact";

/** The logo and the name, for the element of class `brand` in each page's header. */
export function Brand(): JSX.Element {
  return (
    <>
      <img src="icon.svg" alt="" width={30} height={30} /> songradio
    </>
  );
}

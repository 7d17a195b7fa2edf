// What every part of the page can ask for.

import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Frame, Input, Width } from "../protocol";

export type Surroundings = { frame: Frame; width: Width; send: (input: Input) => void };

export const Around = createContext<Surroundings | null>(null);

export function useAround(): Surroundings {
  const around = useContext(Around);
  if (!around) throw new Error("a part of the page is outside it");
  return around;
}

// Small pictures for buttons, as strokes on a grid of 24 by 24. Each goes by its button's name.

const BACK = "M9 5 4 10l5 5M4 10h10a5 5 0 0 1 0 10h-3";
const START = "M6 5v14M19 6l-9 6 9 6z";
const PENCIL = "m4 20 1-4L16 5l3 3L8 19z";
const PATHS = {
  Undo: BACK,
  Back: BACK,
  "Take back": BACK,
  Redo: "m15 5 5 5-5 5M20 10H10a5 5 0 0 0 0 10h3",
  Reset: START,
  Restart: START,
  Random: "M5 5h14v14H5zM9 9v.1M15 9v.1M12 12v.1M9 15v.1M15 15v.1",
  Play: "m8 5 11 7-11 7z",
  Pause: "M8 5v14M16 5v14",
  Previous: "m15 5-7 7 7 7",
  Next: "m9 5 7 7-7 7",
  "Trade roles": "M4 8h15l-4-4M20 16H5l4 4",
  Menu: "M4 7h16M4 12h16M4 17h16",
  Close: "M6 6l12 12M18 6 6 18",
  Leave: "M6 6l12 12M18 6 6 18",
  Select: "M2 12c5-8 15-8 20 0-5 8-15 8-20 0zM12 10a2 2 0 1 0 0 4 2 2 0 0 0 0-4z",
  Enlarge: "M14 5h5v5M10 19H5v-5M19 5l-5 5M5 19l5-5",
  Shrink: "M19 10h-5V5M5 14h5v5M14 10l5-5M10 14l-5 5",
  "Zoom in": "M12 5v14M5 12h14",
  "Zoom out": "M5 12h14",
  "Show all": "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
  Download: "M12 4v11M7 11l5 5 5-5M5 20h14",
  Rename: PENCIL,
  Answer: PENCIL,
  "Hand in": "M12 16V5M7 9l5-5 5 5M5 20h14",
  Delete: "M5 7h14M9 7V4h6v3M7 7l1 13h8l1-13",
};

export type IconName = keyof typeof PATHS;

export const hasIcon = (name: string): name is IconName => name in PATHS;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

type Props = { name: IconName; about?: string; onClick: () => void };

/** `about` says more than the name does, to a screen reader and under a mouse. */
export function IconButton({ name, about = name, onClick }: Props) {
  return (
    <button class="quiet square" aria-label={about} title={about} onClick={onClick}>
      <Icon name={name} />
    </button>
  );
}

/** Handles plain keys, and leaves those with a modifier to VS Code and those in a field to the field. */
export function keyHandler(actions: Record<string, () => void>): (event: KeyboardEvent) => void {
  return (event) => {
    const action = actions[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey || event.target instanceof HTMLInputElement) return;
    event.preventDefault();
    action();
  };
}

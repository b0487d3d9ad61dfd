export function show() {}
export function start() {}

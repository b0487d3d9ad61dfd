export function showRealDays() {}

export const policies = () => document.createElement('div');

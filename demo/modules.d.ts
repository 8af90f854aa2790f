declare module 'montegpu/job.schema.json' {
  const schema: import('./job/schema.js').Schema;
  export default schema;
}

declare module '*.css';

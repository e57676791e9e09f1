// What a bundler starts from.
export * from "asianmc";

/** Stacks, their frames, and which of those are the application's. */
package dev.qtrace.viewer.model.stacks;

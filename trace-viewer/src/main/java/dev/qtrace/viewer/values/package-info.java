/** The plain values that every stage shares: spans of time, frames and stacks, and figures in words. */
package dev.qtrace.viewer.values;

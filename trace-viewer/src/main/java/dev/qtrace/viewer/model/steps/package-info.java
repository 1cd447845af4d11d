/** Replays the steps of a {@code detail=full} trace, each with the state that it left. */
package dev.qtrace.viewer.model.steps;

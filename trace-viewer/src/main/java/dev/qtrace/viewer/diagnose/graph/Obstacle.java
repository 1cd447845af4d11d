package dev.qtrace.viewer.diagnose.graph;

import dev.qtrace.viewer.diagnose.signs.Purpose;
import dev.qtrace.viewer.model.traced.Blocker;

/** A node of the wait graph: a blocker, and what it is waited on for. A full queue and an empty one are two. */
public record Obstacle(Blocker on, Purpose purpose) {}

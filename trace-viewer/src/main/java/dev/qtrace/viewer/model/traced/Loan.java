package dev.qtrace.viewer.model.traced;

import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Span;

/** An element that a thread took from a queue of resources and kept for a while. */
public record Loan(TracedThread thread, Span span, CallStack stack, boolean returned) {}

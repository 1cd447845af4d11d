package dev.qtrace.viewer.facts;

import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Span;

/** An element or permit that a thread took at {@code stack}, and kept for a while. */
public record Lease(JvmThread thread, Span span, CallStack stack, boolean returned) {}

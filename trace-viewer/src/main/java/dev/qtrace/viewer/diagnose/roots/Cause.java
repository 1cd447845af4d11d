package dev.qtrace.viewer.diagnose.roots;

import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.JvmThread;
import java.util.List;

/** A method on which a share of the delay rests, with the most typical of the activities there. */
public record Cause(Activity typical, List<JvmThread> threads, double share) {}

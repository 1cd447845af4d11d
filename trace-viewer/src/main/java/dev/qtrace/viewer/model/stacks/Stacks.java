package dev.qtrace.viewer.model.stacks;

import dev.qtrace.viewer.trace.records.StackDefinition;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Frame;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The trace's stacks by id. Frames are shared, and stacks beyond a fixed amount of memory are left out. */
public final class Stacks {
    public static final int MAX_STACKS = 200_000;
    public static final long MAX_BYTES = 64L << 20;
    private static final int BYTES_PER_NEW_FRAME = 200;
    private static final String AGENT = "dev.qtrace.agent.";

    private final Map<Integer, CallStack> byId = new HashMap<>();
    private final Map<String, Frame> frames = new HashMap<>();
    private long bytes;

    /** Returns false if there is no room for it. */
    public boolean define(StackDefinition definition) {
        if (byId.containsKey(definition.id())) {
            return true;
        }
        if (byId.size() >= MAX_STACKS || bytes >= MAX_BYTES) {
            return false;
        }
        List<Frame> kept = new ArrayList<>(definition.frames().size());
        for (String text : definition.frames()) {
            if (text.startsWith(AGENT)) {
                // Whatever lies above a probe was called by the agent, not by the application.
                kept.clear();
            } else if (!text.contains("$$Lambda")) {
                kept.add(frames.computeIfAbsent(text, this::parse));
            }
        }
        bytes += (long) Integer.BYTES * kept.size();
        byId.put(definition.id(), new CallStack(List.copyOf(kept)));
        return true;
    }

    private Frame parse(String text) {
        bytes += BYTES_PER_NEW_FRAME + 2L * text.length();
        // Kotlin moves the body of a suspend function that can be overridden into a method of its own.
        return Frame.parse(text.replace("$suspendImpl(", "("));
    }

    public CallStack get(int id) {
        return byId.getOrDefault(id, CallStack.UNKNOWN);
    }
}

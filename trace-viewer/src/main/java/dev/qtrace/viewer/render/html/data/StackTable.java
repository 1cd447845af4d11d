package dev.qtrace.viewer.render.html.data;

import dev.qtrace.viewer.model.stacks.Application;
import dev.qtrace.viewer.render.html.data.PageData.FrameData;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Frame;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/** Numbers the stacks that the page uses, first come first served. Those for which no room is left get 0. */
public final class StackTable {
    /** Characters of JSON. */
    private static final long ROOM = 8_000_000;

    private static final int CHARACTERS_PER_INDEX = 6;
    private static final int CHARACTERS_AROUND_A_FRAME = 32;

    private final Application application;
    private final List<FrameData> frames = new ArrayList<>();
    private final List<List<Integer>> stacks = new ArrayList<>(List.of(List.of()));
    private final Map<Frame, Integer> frameIndexes = new HashMap<>();
    // The model has one object for each stack, and comparing their frames for each wait would be slow.
    private final IdentityHashMap<CallStack, Integer> stackIndexes = new IdentityHashMap<>();
    private long used;
    private boolean overflowed;

    public StackTable(Application application) {
        this.application = application;
    }

    public int indexOf(CallStack stack) {
        return stack.isEmpty() ? 0 : stackIndexes.computeIfAbsent(stack, this::add);
    }

    private int add(CallStack stack) {
        if (used >= ROOM) {
            overflowed = true;
            return 0;
        }
        used += (long) CHARACTERS_PER_INDEX * stack.frames().size();
        stacks.add(stack.frames().stream()
                .map(frame -> frameIndexes.computeIfAbsent(frame, this::add))
                .toList());
        return stacks.size() - 1;
    }

    private int add(Frame frame) {
        String text = frame.toString();
        used += text.length() + CHARACTERS_AROUND_A_FRAME;
        frames.add(new FrameData(text, application.owns(frame)));
        return frames.size() - 1;
    }

    public List<FrameData> frames() {
        return frames;
    }

    public List<List<Integer>> stacks() {
        return stacks;
    }

    public boolean overflowed() {
        return overflowed;
    }
}

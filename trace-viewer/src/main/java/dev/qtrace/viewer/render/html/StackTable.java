package dev.qtrace.viewer.render.html;

import dev.qtrace.viewer.model.Application;
import dev.qtrace.viewer.model.CallStack;
import dev.qtrace.viewer.model.Frame;
import dev.qtrace.viewer.render.html.PageData.FrameData;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/** Numbers the stacks that the page uses, first come first served. Those for which no room is left get 0. */
final class StackTable {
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

    StackTable(Application application) {
        this.application = application;
    }

    int indexOf(CallStack stack) {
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

    List<FrameData> frames() {
        return frames;
    }

    List<List<Integer>> stacks() {
        return stacks;
    }

    boolean overflowed() {
        return overflowed;
    }
}

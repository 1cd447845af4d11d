package dev.qtrace.agent.record.jvm;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Chooses what to keep of a stack that is too long. Both ends stay. The agent does not know whose code lies between
 * them, so it keeps the innermost frame of each project, then of each package, then of each class: whichever of those
 * is the application's, the frame to blame is among them.
 */
final class DeepStack {
    /** As in {@code com.acme.orders}. */
    private static final int PROJECT_SEGMENTS = 3;

    private static final int PROJECT = 0;
    private static final int PACKAGE = 1;
    private static final int CLASS = 2;

    private DeepStack() {}

    static List<StackTraceElement> shorten(List<StackTraceElement> stack, int most) {
        boolean[] keep = new boolean[stack.size()];
        int room = most;
        for (int index = 0; index < keep.length; index++) {
            keep[index] = index < most / 2 || index >= keep.length - most / 8;
            room -= keep[index] ? 1 : 0;
        }
        for (int level = PROJECT; level <= CLASS; level++) {
            Set<String> seen = new HashSet<>();
            String previous = "";
            for (int index = 0; index < keep.length && room > 0; index++) {
                String type = stack.get(index).getClassName();
                if (!type.equals(previous) && !Frames.isInJdk(type) && seen.add(prefix(type, level)) && !keep[index]) {
                    keep[index] = true;
                    room--;
                }
                previous = type;
            }
        }
        List<StackTraceElement> kept = new ArrayList<>(most);
        for (int index = 0; index < keep.length; index++) {
            if (keep[index] || room-- > 0) {
                kept.add(stack.get(index));
            }
        }
        return kept;
    }

    private static String prefix(String className, int level) {
        if (level != PROJECT) {
            return level == PACKAGE ? Frames.packageOf(className) : className;
        }
        String[] segments = Frames.packageOf(className).split("\\.", -1);
        return String.join(".", Arrays.copyOf(segments, Math.min(segments.length, PROJECT_SEGMENTS)));
    }
}

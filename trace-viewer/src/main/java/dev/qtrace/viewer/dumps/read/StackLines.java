package dev.qtrace.viewer.dumps.read;

import dev.qtrace.viewer.dumps.Dump;
import dev.qtrace.viewer.dumps.DumpedLock;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The lines of frames, states and locks that the dialects have in common. */
final class StackLines {
    /** No line of a lock is longer, but for an owner's name. */
    private static final int LONGEST = 2_000;

    /** {@code <0xf82f08f8> (a java.lang.Object)} or {@code java.lang.Object@5284339c}. */
    private static final String LOCK =
            " ++(?:<(?:0x)?0*(\\p{XDigit}++)> \\(a ([^)]++)\\)" + "|<?([^\\s@]++)@(?:0x)?0*(\\p{XDigit}++))";

    private static final Pattern AWAITED = Pattern.compile("(?:\\b[oO]n:?|to lock|wait for|wait\\(\\))" + LOCK);
    private static final Pattern HELD = Pattern.compile("(?:-(?: ++[lL]ocked)?|entered lock:)" + LOCK);
    private static final Pattern INITIALIZER = Pattern.compile("Class initialization monitor for (\\S+)");
    private static final Pattern OWNER =
            Pattern.compile("[oO]wned by:? \"(.*)\"|waiting for (.*)@\\d+ to release|, owner (#\\d+)");
    private static final Pattern MORE_FRAMES = Pattern.compile("(^|\\t|  )\\.\\.\\.\\s*+$");
    private static final Pattern SAYS_NOTHING = Pattern.compile("ynchronizers|- (None|eliminated|waiting)| blocks ");

    private StackLines() {}

    /** Reads {@code com.acme.Store.save(Store.java:88)}, if that follows the word {@code lead}. */
    static boolean readFrame(String line, String lead, ThreadDraft thread, DumpDraft dump) {
        int close = line.lastIndexOf(')');
        int open = line.lastIndexOf('(', close);
        int start = open;
        while (start > 0 && line.charAt(start - 1) > ' ') {
            start--;
        }
        if (start == open || !(lead.isEmpty() || line.startsWith(lead, start - lead.length() - 1))) {
            return false;
        }
        dump.addFrame(thread, line.substring(start, close + 1));
        return true;
    }

    static boolean readLocks(String whole, ThreadDraft thread, DumpDraft dump) {
        String line = whole.substring(0, Math.min(whole.length(), LONGEST));
        int state = line.indexOf("Thread.State:");
        if (state >= 0) {
            thread.stateIn(line.substring(state));
            if (line.indexOf('@', state) < 0) {
                return true;
            }
        }
        Matcher awaited = AWAITED.matcher(line);
        Matcher held = HELD.matcher(line);
        Matcher initializer = INITIALIZER.matcher(line);
        if (awaited.find()) {
            // A thread that is blocked inside park also has a line for what it meant to park on, which comes first.
            thread.awaited = lock(awaited);
            Matcher owner = OWNER.matcher(line);
            thread.owner = owner.find() ? firstOf(owner, 1, 2, 3) : thread.owner;
        } else if (held.find()) {
            thread.held.add(lock(held));
        } else if (initializer.find()) {
            thread.awaited = new DumpedLock(initializer.group(1), DumpedLock.INITIALIZER);
        } else if (MORE_FRAMES.matcher(line).find()) {
            dump.gaps.add(Dump.Gap.SHORT_STACKS);
        } else {
            return state >= 0 || SAYS_NOTHING.matcher(line).find();
        }
        return true;
    }

    /** Reads {@code java.lang.Object@5284339c}; null for anything else. */
    static @Nullable DumpedLock lock(String object) {
        int at = object.lastIndexOf('@');
        return at < 0 ? null : new DumpedLock(object.substring(0, at), object.substring(at + 1));
    }

    private static DumpedLock lock(Matcher found) {
        String className = firstOf(found, 2, 3).replace('/', '.').replace("java.lang.Class for ", "");
        return new DumpedLock(className, firstOf(found, 1, 4).toLowerCase(Locale.ROOT));
    }

    /** The first of these groups that matched; empty if none did. */
    static String firstOf(Matcher found, int... groups) {
        return IntStream.of(groups)
                .mapToObj(found::group)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse("");
    }

    /** The number that the pattern's group finds, with a decimal point or comma, times {@code unit}; negative if there is none. */
    static long nanos(Pattern figure, String text, long unit) {
        Matcher found = figure.matcher(text);
        return found.find() ? Math.round(Double.parseDouble(found.group(1).replace(',', '.')) * unit) : -1;
    }
}

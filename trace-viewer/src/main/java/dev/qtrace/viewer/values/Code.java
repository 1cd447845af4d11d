package dev.qtrace.viewer.values;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A line that can play a role for a queue or blocker, as its bytecode shows.
 *
 * @param role {@code producer}, {@code consumer}, {@code releaser} or {@code waiter}
 * @param calls how many calls lie between it and the queue or blocker
 * @param loopEnd the last line of the loop around it; 0 if there is none
 * @param guessed only the receiver's type says that the call is on this one
 * @param reference it only hands the call on, as a method reference
 * @param onExit it runs as a shutdown hook
 * @param returns it gives back what its method has taken
 * @param inFinally it releases from a finally block
 */
public record Code(
        String role,
        Frame frame,
        @Nullable String op,
        int calls,
        int loopEnd,
        boolean guessed,
        boolean onExit,
        boolean returns,
        boolean inFinally,
        boolean reference) {

    /** The lines in that role, nearest first. Guesses count only if there is nothing better. */
    public static List<Code> inRole(Collection<Code> lines, String role) {
        List<Code> all = lines.stream().filter(line -> line.role.equals(role)).toList();
        boolean sure = all.stream().anyMatch(line -> !line.guessed);
        return all.stream()
                .filter(line -> !(sure && line.guessed))
                .sorted(Comparator.comparingInt(Code::calls))
                .toList();
    }

    /** Whether a thread at that frame has yet to pass this line, or will come round to it in a loop. */
    public boolean liesAheadOf(Frame position) {
        return position.sameMethod(frame) && position.line() <= Math.max(frame.line(), loopEnd);
    }

    /** Whether it is in a method that is on the stack, other than {@code main}, or in a lambda of one. */
    public boolean isWrittenIn(CallStack stack) {
        return stack.has(caller -> !caller.isMain() && (caller.sameMethod(frame) || frame.isLambdaOf(caller)));
    }

    /** Whether the line itself makes the call, on this very object as far as the bytecode shows. */
    public boolean isDirect() {
        return calls == 0 && !guessed;
    }
}

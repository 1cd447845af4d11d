package dev.qtrace.viewer.trace.read;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What reading a trace showed about the trace itself.
 *
 * @param complete false when the trace has no {@code end} record: it was cut off, or is still growing
 * @param missingSegments segments that were deleted before or between those that remain
 * @param damagedLines lines that were skipped; the unfinished last line of a cut-off trace is not one
 * @param firstDamage the file and line of the first of them
 */
public record ReadSummary(
        boolean complete,
        int missingSegments,
        long damagedLines,
        @Nullable String firstDamage) {

    /** Of a trace that is still being read. */
    public static final ReadSummary SO_FAR = new ReadSummary(false, 0, 0, null);

    /** One sentence for each thing that the user should know; none for a whole trace. */
    public List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        if (!complete) {
            warnings.add("The trace has no end: it was cut off, or is still being written.");
        }
        if (missingSegments > 0) {
            warnings.add((missingSegments == 1 ? "1 segment is" : missingSegments + " segments are")
                    + " missing; the figures cover what remains.");
        }
        if (damagedLines > 0) {
            warnings.add(
                    damagedLines == 1
                            ? "1 damaged line was skipped (" + firstDamage + ")."
                            : damagedLines + " damaged lines were skipped (the first is " + firstDamage + ").");
        }
        return warnings;
    }
}

package dev.qtrace.viewer.dumps.read;

import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Frame;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** Reads frames as any dialect writes them. Threads share their frames and stacks, so many alike take little memory. */
final class Frames {
    /** The class of a lambda or a method handle is named after an address. It says nothing, and would keep equal stacks apart. */
    private static final Pattern HIDDEN =
            Pattern.compile("\\$\\$Lambda|/(0x\\p{XDigit}++|\\d++)\\.|\\.0x\\p{XDigit}++\\.");

    private static final Pattern METHOD = Pattern.compile("[\\p{L}_$][^.\\s\"]*+(\\.[^.\\s\"]++)++");

    private final Map<String, Optional<Frame>> frames = new HashMap<>();
    private final Map<CallStack, CallStack> stacks = new HashMap<>();

    /** A module or class loader may stand before the class or before the file. Empty for a hidden frame, and for what is no frame. */
    Optional<Frame> parse(String text) {
        return frames.computeIfAbsent(text, unused -> {
            int open = text.indexOf('(');
            String call = text.substring(0, Math.max(0, open));
            String method = call.substring(call.lastIndexOf('/') + 1);
            if (HIDDEN.matcher(call).find() || !METHOD.matcher(method).matches()) {
                return Optional.empty();
            }
            Frame frame = Frame.parse(method + "(" + text.substring(Math.max(open, text.lastIndexOf('/')) + 1));
            // IntelliJ gives a native method the line -1.
            return Optional.of(
                    frame.isJdk() && frame.location().contains(":-")
                            ? new Frame(frame.className(), frame.methodName(), "Native Method")
                            : frame);
        });
    }

    CallStack stack(List<Frame> innermostFirst) {
        return stacks.computeIfAbsent(new CallStack(List.copyOf(innermostFirst)), stack -> stack);
    }
}

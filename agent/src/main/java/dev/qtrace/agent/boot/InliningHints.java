package dev.qtrace.agent.boot;

import java.nio.charset.StandardCharsets;

/**
 * Turns the probes' {@code Hot} and {@code Cold} annotations into HotSpot's {@code ForceInline} and {@code DontInline},
 * which source code outside the JDK cannot name. HotSpot obeys them in the boot loader's classes.
 */
final class InliningHints {
    private InliningHints() {}

    static byte[] translate(byte[] classFile, boolean hasModules) {
        String home = hasModules ? "Ljdk/internal/vm/annotation/" : "Ljava/lang/invoke/";
        // Nothing in a class file points at a byte offset in its constant pool, so a constant can change its length.
        return new String(classFile, StandardCharsets.ISO_8859_1)
                .replace(constant("Ldev/qtrace/agent/probe/jvm/Hot;"), constant(home + "ForceInline;"))
                .replace(constant("Ldev/qtrace/agent/probe/jvm/Cold;"), constant(home + "DontInline;"))
                .getBytes(StandardCharsets.ISO_8859_1);
    }

    /** The tag, the two bytes of length and the text of a short UTF-8 constant. */
    private static String constant(String text) {
        return "\1\0" + (char) text.length() + text;
    }
}

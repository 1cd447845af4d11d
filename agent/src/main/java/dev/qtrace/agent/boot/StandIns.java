package dev.qtrace.agent.boot;

import java.nio.charset.StandardCharsets;

/**
 * Gives the probes the names of this JVM that source code outside the JDK cannot use. {@code Hot} and {@code Cold} become
 * HotSpot's {@code ForceInline} and {@code DontInline}, which it obeys in the boot loader's classes, and {@code Unsafe}
 * becomes the real one.
 */
final class StandIns {
    private static final String HOME = "dev/qtrace/agent/probe/jvm/";
    private static final String JAVA = System.getProperty("java.specification.version", "");

    static final boolean HAS_MODULES = !JAVA.startsWith("1.");
    static final String UNSAFE = HAS_MODULES ? "jdk/internal/misc/Unsafe" : "sun/misc/Unsafe";

    private StandIns() {}

    static byte[] replace(String className, byte[] classFile) {
        String hints = HAS_MODULES ? "Ljdk/internal/vm/annotation/" : "Ljava/lang/invoke/";
        // Nothing in a class file points at a byte offset in its constant pool, so a constant can change its length.
        String text = new String(classFile, StandardCharsets.ISO_8859_1)
                .replace(constant("L" + HOME + "Hot;"), constant(hints + "ForceInline;"))
                .replace(constant("L" + HOME + "Cold;"), constant(hints + "DontInline;"));
        if (className.equals(HOME + "Fields")) {
            String reader = HAS_MODULES && Integer.parseInt(JAVA) >= 12 ? "getReference" : "getObject";
            text = text.replace(constant(HOME + "Unsafe"), constant(UNSAFE))
                    .replace(constant("L" + HOME + "Unsafe;"), constant("L" + UNSAFE + ";"))
                    .replace(constant("()L" + HOME + "Unsafe;"), constant("()L" + UNSAFE + ";"))
                    .replace(constant("getReference"), constant(reader));
        }
        return text.getBytes(StandardCharsets.ISO_8859_1);
    }

    /** The tag, the two bytes of length and the text of a short UTF-8 constant. */
    private static String constant(String text) {
        return "\1\0" + (char) text.length() + text;
    }
}

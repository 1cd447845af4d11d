package dev.qtrace.viewer.render.terminal;

/** The one place where text from a trace becomes safe for a terminal. */
public final class SafeText {
    private SafeText() {}

    /**
     * Spells out, as Java would, each character that could move the cursor, start an escape sequence, break the line
     * or reorder the text around it. Applying it twice changes nothing more.
     */
    public static String of(String text) {
        if (text.codePoints().noneMatch(SafeText::isUnsafe)) {
            return text;
        }
        StringBuilder safe = new StringBuilder();
        text.codePoints().forEach(codePoint -> {
            if (isUnsafe(codePoint)) {
                safe.append(spelled(codePoint));
            } else {
                safe.appendCodePoint(codePoint);
            }
        });
        return safe.toString();
    }

    /** Safe, and at most {@code limit} characters long. The middle gives way, since names often differ at the end. */
    public static String of(String text, int limit) {
        String safe = of(text);
        if (safe.codePointCount(0, safe.length()) <= limit) {
            return safe;
        }
        int kept = Math.max(0, limit - 1);
        return safe.substring(0, safe.offsetByCodePoints(0, kept - kept / 2))
                + "…"
                + safe.substring(safe.offsetByCodePoints(safe.length(), -(kept / 2)));
    }

    private static boolean isUnsafe(int codePoint) {
        return switch (Character.getType(codePoint)) {
            case Character.CONTROL, Character.LINE_SEPARATOR, Character.PARAGRAPH_SEPARATOR, Character.SURROGATE ->
                true;
            // The two joiners are part of ordinary words in several scripts.
            case Character.FORMAT -> codePoint != 0x200C && codePoint != 0x200D;
            default -> false;
        };
    }

    private static String spelled(int codePoint) {
        return switch (codePoint) {
            case '\n' -> "\\n";
            case '\r' -> "\\r";
            case '\t' -> "\\t";
            default -> String.format("\\u%04x", codePoint);
        };
    }
}

package dev.qtrace.agent.probe.control;

/** Tests the application's names and messages, and keeps them within a length. It knows its own ranges, so that it loads no class. */
public final class Text {
    private static final int JOINER = 0x200D;

    /** Longer than any emoji. */
    private static final int MOST_GIVEN_BACK = 32;

    private Text() {}

    public static boolean startsWithAny(String name, String... prefixes) {
        for (String prefix : prefixes) {
            if (name.startsWith(prefix)) {
                return true;
            }
        }
        return false;
    }

    /** The longest start of at most {@code most} chars that ends neither inside an emoji nor before an accent. */
    public static String cut(String text, int most) {
        if (text.length() <= most) {
            return text;
        }
        int whole = Character.isLowSurrogate(text.charAt(most)) ? most - 1 : most;
        int end = whole;
        while (end > 0 && isJoined(text, end)) {
            end -= Character.charCount(text.codePointBefore(end));
            if (whole - end > MOST_GIVEN_BACK) {
                return text.substring(0, whole);
            }
        }
        return text.substring(0, end);
    }

    private static boolean isJoined(String text, int index) {
        int next = text.codePointAt(index);
        if (isFlagHalf(next)) {
            int halves = 0;
            for (int before = index; before > 0 && isFlagHalf(text.codePointBefore(before)); before -= 2) {
                halves++;
            }
            return halves % 2 == 1;
        }
        boolean accent = (next >= 0x300 && next <= 0x36F) || (next >= 0x20D0 && next <= 0x20FF);
        boolean variant = (next >= 0xFE00 && next <= 0xFE0F) || (next >= 0xE0020 && next <= 0xE007F);
        boolean skinTone = next >= 0x1F3FB && next <= 0x1F3FF;
        return accent || variant || skinTone || next == JOINER || text.charAt(index - 1) == JOINER;
    }

    private static boolean isFlagHalf(int codePoint) {
        return codePoint >= 0x1F1E6 && codePoint <= 0x1F1FF;
    }
}

package dev.qtrace.viewer.render.terminal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jline.utils.WCWidth;

/** The one place where text from a trace becomes safe to show, in a terminal, a page or a spreadsheet. */
public final class SafeText {
    private static final Pattern CHARACTER = Pattern.compile("\\X");
    /** No real character, not even a family of emoji, takes more chars than this for each column. */
    private static final int MOST_CHARS_PER_COLUMN = 8;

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

    /** Safe, and at most {@code limit} columns wide. The middle gives way, since names often differ at the end. */
    public static String of(String text, int limit) {
        String safe = of(text);
        if (room(safe) <= limit) {
            return safe;
        }
        int kept = Math.max(0, limit - 1);
        return head(safe, kept - kept / 2) + "…" + tail(safe, kept / 2);
    }

    /** Safe, and at most {@code limit} columns wide. The end gives way. */
    public static String start(String text, int limit) {
        String safe = of(text);
        return room(safe) <= limit ? safe : head(safe, limit - 1) + "…";
    }

    /** The columns that safe text takes in a terminal. */
    public static int width(String safe) {
        int width = 0;
        for (int index = 0; index < safe.length(); ) {
            int codePoint = safe.codePointAt(index);
            width += codePoint < 0x80 ? 1 : Math.max(0, WCWidth.wcwidth(codePoint));
            index += Character.charCount(codePoint);
        }
        return width;
    }

    /** As {@link #width}, but endless accents on one letter count too. */
    private static int room(String safe) {
        return Math.max(width(safe), safe.length() / MOST_CHARS_PER_COLUMN);
    }

    private static String head(String safe, int columns) {
        return safe.substring(0, charsThatFit(characters(safe.substring(0, charsToSearch(safe, columns))), columns));
    }

    private static String tail(String safe, int columns) {
        List<String> characters =
                new ArrayList<>(characters(safe.substring(safe.length() - charsToSearch(safe, columns))));
        Collections.reverse(characters);
        return safe.substring(safe.length() - charsThatFit(characters, columns));
    }

    private static int charsThatFit(List<String> characters, int columns) {
        int chars = 0;
        int used = 0;
        for (String character : characters) {
            used += Math.max(1, room(character));
            if (used > columns) {
                break;
            }
            chars += character.length();
        }
        return chars;
    }

    /** More than can fit, so that the character which this cuts is never kept. */
    private static int charsToSearch(String safe, int columns) {
        return (int) Math.min(safe.length(), 2L * MOST_CHARS_PER_COLUMN * (columns + 1));
    }

    /** As a person counts them: an emoji of several code points, or a letter with its accents, is one. */
    private static List<String> characters(String text) {
        return CHARACTER.matcher(text).results().map(MatchResult::group).toList();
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

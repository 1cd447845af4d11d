package dev.qtrace.viewer.trace.fields;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Fills a {@link Line} from the plainest JSON, which is nearly all that the agent writes: no spaces, short texts in ASCII
 * with no escape, numbers with no sign or exponent, and {@code true}. It declines any other line, and {@link JsonScanner}
 * then judges that. With Jackson alone a report on 250 MB takes a quarter longer, much of it to compile Jackson.
 *
 * <p>No step passes a control character, so the line's end stops each loop.
 */
public final class PlainScanner {
    private static final int LONGEST_TEXT = 200;

    /** Any number of this many digits fits in a long. */
    private static final int MOST_DIGITS = 18;

    @SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
    private record Word(byte[] bytes, String text) {}

    /** The latest texts by their hash, since most come again. Threads may race here, since a word is immutable. */
    private static final @Nullable Word[] WORDS = new Word[4096];

    private final byte[] block;
    private int position;

    public PlainScanner(byte[] block) {
        this.block = block;
    }

    /** Fills the line and returns where its object ends, or declines and returns -1. The block must end with a line's end. */
    public int scan(int start, Line line) {
        line.clear();
        position = start;
        for (char lead = '{'; skip(lead); lead = ',') {
            String key = text();
            Object value = key != null && skip(':') ? value() : null;
            if (key == null || value == null) {
                return -1;
            }
            line.with(key, value);
        }
        return !line.keys.isEmpty() && skip('}') ? position : -1;
    }

    private @Nullable Object value() {
        if (skip('t')) {
            return skip('r') && skip('u') && skip('e') ? Boolean.TRUE : null;
        }
        return block[position] == '"' ? text() : number();
    }

    private @Nullable Number number() {
        int start = position;
        long whole = digits();
        // JSON allows no zero in front of another digit.
        boolean valid = position == start + 1 || (position > start && block[start] != '0');
        boolean fraction = skip('.');
        if (fraction) {
            digits();
        }
        if (!valid || block[position - 1] == '.' || position - start > MOST_DIGITS) {
            return null;
        }
        return fraction
                ? (Number) Double.valueOf(new String(block, start, position - start, US_ASCII))
                : (Number) whole;
    }

    private long digits() {
        int end = position;
        long number = 0;
        for (; block[end] >= '0' && block[end] <= '9'; end++) {
            number = 10 * number + block[end] - '0';
        }
        position = end;
        return number;
    }

    private @Nullable String text() {
        if (!skip('"')) {
            return null;
        }
        int start = position;
        int end = start;
        int hash = 0;
        // A byte outside ASCII is negative.
        for (; block[end] >= ' ' && block[end] != '"' && block[end] != '\\'; end++) {
            hash = 31 * hash + block[end];
        }
        position = end;
        return skip('"') && end - start <= LONGEST_TEXT ? word(start, end, hash & (WORDS.length - 1)) : null;
    }

    private String word(int start, int end, int slot) {
        Word word = WORDS[slot];
        if (word == null || !Arrays.equals(word.bytes, 0, word.bytes.length, block, start, end)) {
            byte[] bytes = Arrays.copyOfRange(block, start, end);
            word = new Word(bytes, new String(bytes, US_ASCII).intern());
            WORDS[slot] = word;
        }
        return word.text;
    }

    private boolean skip(char wanted) {
        boolean found = block[position] == wanted;
        position += found ? 1 : 0;
        return found;
    }
}

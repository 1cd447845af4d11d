package dev.qtrace.viewer.trace.fields;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Scans the lines that make up nearly all of a trace: flat objects in ASCII, without spaces between tokens, escapes or
 * exponents. It is several times as fast as a full JSON parser. It judges nothing: any other line, valid or not, is
 * declined and goes to {@link JsonScanner}.
 */
public final class PlainScanner {
    static final int DECLINED = -1;

    private static final VarHandle EIGHT_BYTES =
            MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long LOW_BITS = 0x0101010101010101L;
    private static final long HIGH_BITS = 0x8080808080808080L;
    private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;
    private static final int SLOT_BITS = 9;
    private static final int SLOTS = 1 << SLOT_BITS;

    /** So many digits cannot overflow a long. */
    private static final int MOST_DIGITS = 18;

    /** A string, its size in quotes, and the field that it names. A short one is found by its bytes, closing quote included. */
    private record Word(
            long head,
            long tail,
            int size,
            String text,
            @Nullable Field field) {}

    private final byte[] block;
    private final Line line;
    private final @Nullable Word[] words = new Word[SLOTS];
    private int wordCount;

    public PlainScanner(byte[] block, Line line) {
        this.block = block;
        this.line = line;
    }

    /** Fills the line from the object at {@code start}. Like each method here, returns where it ended, or {@link #DECLINED}. */
    public int scan(int start) {
        line.clear();
        int position = start;
        for (byte expected = '{'; at(position) == expected; expected = ',') {
            Word key = wordAt(position + 1);
            if (key == null || at(position + 1 + key.size()) != ':') {
                return DECLINED;
            }
            position = value(key.field(), position + 2 + key.size());
        }
        return position > start && at(position) == '}' ? position + 1 : DECLINED;
    }

    private int value(@Nullable Field field, int start) {
        byte first = at(start);
        if (first == '-' || isDigit(first)) {
            return number(field, start);
        }
        if (first == '[') {
            return texts(field, start);
        }
        if (first == 't' || first == 'f') {
            line.setFlag(field, first == 't');
            return literal(first == 't' ? "true" : "false", start);
        }
        Word word = wordAt(start);
        if (word == null) {
            return DECLINED;
        }
        line.setText(field, word.text());
        return start + word.size();
    }

    private int number(@Nullable Field field, int start) {
        int first = at(start) == '-' ? start + 1 : start;
        int end = first;
        long value = 0;
        for (byte digit = at(end); isDigit(digit); digit = at(++end)) {
            value = 10 * value + (digit - '0');
        }
        if (end == first || end - first > MOST_DIGITS || (at(first) == '0' && end - first > 1)) {
            return DECLINED;
        }
        if (at(end) == '.') {
            return fraction(field, start, end);
        }
        line.setNumber(field, first == start ? value : -value);
        return end;
    }

    private int fraction(@Nullable Field field, int start, int point) {
        int end = point + 1;
        while (isDigit(at(end))) {
            end++;
        }
        if (end == point + 1 || end - point > MOST_DIGITS) {
            return DECLINED;
        }
        line.setFraction(field, Double.parseDouble(new String(block, start, end - start, ISO_8859_1)));
        return end;
    }

    private int texts(@Nullable Field field, int start) {
        List<String> texts = new ArrayList<>();
        int position = start;
        do {
            Word word = wordAt(position + 1);
            if (word == null) {
                return DECLINED;
            }
            texts.add(word.text());
            position += 1 + word.size();
        } while (at(position) == ',');
        line.setTexts(field, texts);
        return at(position) == ']' ? position + 1 : DECLINED;
    }

    private int literal(String text, int start) {
        for (int index = 0; index < text.length(); index++) {
            if (at(start + index) != text.charAt(index)) {
                return DECLINED;
            }
        }
        return start + text.length();
    }

    /** The plain string whose opening quote is at {@code quote}, if there is one. */
    private @Nullable Word wordAt(int quote) {
        int start = quote + 1;
        if (at(quote) != '"') {
            return null;
        }
        if (start + 2 * Long.BYTES > block.length) {
            return newWord(start, 0, 0);
        }
        long head = (long) EIGHT_BYTES.get(block, start);
        if (quotesIn(head) != 0) {
            return shortWord(start, upToQuote(head), 0);
        }
        long tail = (long) EIGHT_BYTES.get(block, start + Long.BYTES);
        return quotesIn(tail) != 0 ? shortWord(start, head, upToQuote(tail)) : newWord(start, 0, 0);
    }

    private @Nullable Word shortWord(int start, long head, long tail) {
        int slot = (int) (((head + 31 * tail) * GOLDEN_RATIO) >>> (Long.SIZE - SLOT_BITS));
        for (Word known = words[slot]; known != null; known = words[slot]) {
            if (known.head() == head && known.tail() == tail) {
                return known;
            }
            slot = (slot + 1) % SLOTS;
        }
        Word word = newWord(start, head, tail);
        if (word != null && wordCount < SLOTS / 2) {
            words[slot] = word;
            wordCount++;
        }
        return word;
    }

    private @Nullable Word newWord(int start, long head, long tail) {
        int end = start;
        for (byte next = at(end); next != '"'; next = at(++end)) {
            // Bytes outside ASCII are negative.
            if (next < ' ' || next == '\\') {
                return null;
            }
        }
        String text = new String(block, start, end - start, ISO_8859_1);
        return new Word(head, tail, text.length() + 2, text, Field.named(text));
    }

    /** The lowest bit that is set, if any, is the high bit of the first quote. */
    private static long quotesIn(long bytes) {
        long zeroWhereQuote = bytes ^ ('"' * LOW_BITS);
        return (zeroWhereQuote - LOW_BITS) & ~zeroWhereQuote & HIGH_BITS;
    }

    private static long upToQuote(long bytes) {
        long quotes = quotesIn(bytes);
        return bytes & (quotes ^ (quotes - 1));
    }

    /** 0 outside the block, which nothing expects. */
    private byte at(int position) {
        return position >= 0 && position < block.length ? block[position] : 0;
    }

    private static boolean isDigit(byte value) {
        return value >= '0' && value <= '9';
    }
}

package dev.qtrace.viewer.trace.fields;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import dev.qtrace.viewer.trace.InputException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Fills a {@link Line} from Jackson's tokens. */
public final class JsonScanner {
    private static final int DEEPEST = 64;
    private static final JsonFactory JSON = JsonFactory.builder()
            .disable(JsonFactory.Feature.CHARSET_DETECTION)
            .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
            .streamReadConstraints(
                    StreamReadConstraints.builder().maxNestingDepth(DEEPEST).build())
            .build();

    private JsonScanner() {}

    /**
     * Fills the line and returns true, or returns false if the bytes are blank.
     *
     * @throws Line.Damaged unless they are one object
     */
    public static boolean scan(Path file, byte[] block, int start, int end, Line line) {
        line.keys.clear();
        line.values.clear();
        try (JsonParser parser = JSON.createParser(block, start, end - start)) {
            try {
                return scan(parser, line);
            } finally {
                refuseDeepNesting(file, parser);
            }
        } catch (IOException e) {
            throw new Line.Damaged();
        }
    }

    private static boolean scan(JsonParser parser, Line line) throws IOException {
        JsonToken first = parser.nextToken();
        if (first == null) {
            return false;
        }
        if (first != JsonToken.START_OBJECT) {
            parser.skipChildren();
            throw new Line.Damaged();
        }
        for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
            Object value = value(parser);
            if (value != null) {
                line.with(key, value);
            }
        }
        if (parser.nextToken() != null) {
            throw new Line.Damaged();
        }
        return true;
    }

    /** A null counts as left out. An object is skipped, and gives a token that no field takes. */
    private static @Nullable Object value(JsonParser parser) throws IOException {
        return switch (parser.nextToken()) {
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> number(parser);
            case VALUE_STRING -> parser.getText();
            case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
            case START_ARRAY -> texts(parser);
            case START_OBJECT -> parser.skipChildren().currentToken();
            default -> null;
        };
    }

    private static Object number(JsonParser parser) throws IOException {
        return switch (parser.getNumberType()) {
            case INT, LONG -> (Object) parser.getLongValue();
            default -> (Object) parser.getDoubleValue();
        };
    }

    private static List<String> texts(JsonParser parser) throws IOException {
        List<String> texts = new ArrayList<>();
        for (JsonToken token = parser.nextToken(); token != JsonToken.END_ARRAY; token = parser.nextToken()) {
            if (token == JsonToken.VALUE_STRING) {
                texts.add(parser.getText());
            } else {
                parser.skipChildren();
            }
        }
        return List.copyOf(texts);
    }

    private static void refuseDeepNesting(Path file, JsonParser parser) {
        if (parser.getParsingContext().getNestingDepth() > DEEPEST) {
            throw new InputException(
                    file + " is not a qtrace trace: it has JSON nested more than " + DEEPEST + " deep");
        }
    }
}

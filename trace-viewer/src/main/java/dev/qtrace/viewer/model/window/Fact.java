package dev.qtrace.viewer.model.window;

import dev.qtrace.viewer.trace.records.TraceRecord;

/**
 * A line that is carried over.
 *
 * @param text empty for a stack, which is far smaller as shared frames
 * @param segment how many segments had begun when it was read
 * @param stride how many times stock had been taken by then
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
record Fact(TraceRecord record, byte[] text, int segment, int stride) {}

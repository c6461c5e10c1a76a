package dev.beckon.model;

import org.jspecify.annotations.Nullable;

/** What one robot was doing from some time on, and whether it had an operator. */
public record Observation(
    long timeMs,
    String robot,
    @Nullable String mission,
    int task,
    @Nullable String zone,
    Condition state,
    boolean helped) {}

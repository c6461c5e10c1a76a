package dev.beckon.streams;

import dev.beckon.records.Command;
import dev.beckon.wire.Cluster;
import dev.beckon.wire.Frame;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.apache.avro.Schema;

/**
 * What the tasks in one process share.
 *
 * @param caughtUpToMs a time before which intake has committed every input, on every instance
 * @param lastCommands starts reading each station's latest command from the assignments topic
 * @param schemas the registry's schemas that can be had without waiting for it
 * @param holding the dispatch shards here that are catching up, and so not deciding
 */
record Instance(
    Cluster cluster,
    Settings settings,
    Meters meters,
    LongSupplier caughtUpToMs,
    Supplier<CompletableFuture<List<Command>>> lastCommands,
    Function<Frame, Optional<Schema>> schemas,
    Set<Integer> holding) {}

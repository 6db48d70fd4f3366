package org.feedpilot.agent.runtime;

import java.util.Map;
import org.feedpilot.agent.control.ControllerStatus;
import org.feedpilot.agent.guard.GuardRule;

/**
 * A reactor at one moment. The counts are since the agent started.
 *
 * @param dataAgeSeconds since the last good reading or its confirmation; NaN before the first
 * @param dropped frames that found the mailbox full
 * @param setpoints decisions that were recorded and sent
 * @param guardChanges how often each rule changed a value that was sent
 */
public record ReactorSnapshot(
    ControllerStatus status,
    double dataAgeSeconds,
    long readings,
    long dropped,
    long decisions,
    long setpoints,
    Map<GuardRule, Long> guardChanges) {}

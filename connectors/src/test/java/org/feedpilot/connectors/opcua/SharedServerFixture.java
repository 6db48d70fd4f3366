package org.feedpilot.connectors.opcua;

import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;

/** Tests that share a server, and get a fresh reactor and link each. */
abstract class SharedServerFixture {
  static PlantServer plant;
  static PlantNodes nodes;
  final LinkFixture fixture = new LinkFixture();

  @BeforeAll
  static void startServer() throws Exception {
    plant = new PlantServer(options -> {}).start();
    nodes = plant.nodes;
  }

  @AfterAll
  static void stopServer() {
    plant.close();
  }

  @BeforeEach
  void layOutReactor() {
    nodes.reactor();
  }

  @AfterEach
  void closeLink() {
    fixture.close();
  }
}

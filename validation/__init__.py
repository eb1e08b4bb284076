"""The independent solver that makes and checks the reference values of poreflux's tests."""

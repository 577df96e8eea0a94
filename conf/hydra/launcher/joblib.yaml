# Lets a config that asks for Hydra's joblib launcher compose. pvbench runs on joblib without it.
{}
